"""How a kernel becomes machine code, without numba in this process.

Importing numba takes longer than most solves, and its compiler sees neither a clock nor Ctrl-C. So:

- `identity` names a kernel's machine code by everything that it depends on;
- `cache` keeps that code on disk under its name;
- `compiler` has a `worker` process make what the cache lacks;
- `loader` links it into this process;
- `stand_in` runs the kernel in plain Python meanwhile, in a way that can be undone;
- `specialisation` decides between them at each call.
"""
