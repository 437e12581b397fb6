"""What kernels are made with. Each kernel lies beside its caller, and sees only arrays."""
