"""[waves]"""
