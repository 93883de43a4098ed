"""[simulate]"""
