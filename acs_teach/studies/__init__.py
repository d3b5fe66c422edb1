"""Many designs on many populations: when does adaptive sampling pay?"""
