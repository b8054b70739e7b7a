"""What people read: the feedback, the report, the status and the marking page."""

__all__ = ["feedback"]
