"""JupyterHub for a class: who gets in, as which account, and what they see."""

__all__ = ["config", "login"]
