"""[stability]"""
