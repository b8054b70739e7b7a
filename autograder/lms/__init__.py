"""Submissions from Brightspace, Canvas and Moodle, and marks for them."""
