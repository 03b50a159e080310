"""What the provers share: which limit to refute next, and when."""
