"""How initial units are drawn. `base.py` says what a start is; `stopped.py` is a short model."""
