"""The workers that write a certificate after the race. Each proves a limit again, in steps."""
