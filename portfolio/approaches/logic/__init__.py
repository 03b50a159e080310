"""What SAT and SMT share: the Boolean part of their models, and minimising by repeated checks."""
