"""[random]"""
