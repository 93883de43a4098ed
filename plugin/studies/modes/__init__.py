"""[modes]"""
