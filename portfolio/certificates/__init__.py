"""Certificates: what one holds, and the checker, which stands alone."""
