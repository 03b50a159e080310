"""The modes where there is a clock."""
