"""Reading marks and graded work back, without changing them."""
