"""How large a file may be. Within all of these at once, reading takes less than 4 GB."""

MAX_BYTES = 256 * 2**20
"""Half as many characters, if one is past U+FFFF, as an emoji is: Python then spends four bytes on each."""
MAX_VALUES = 20_000_000
"""Words, cells or lines. Each costs tens of bytes in memory, however short it is in the file."""
MAX_NODES = 2_000_000
MAX_EDGES = 4_000_000
"""As the file lists them, before any are merged."""
MAX_COLUMNS = 10_000
MAX_DEPTH = 100
TOO_DEEP = f"nested more than {MAX_DEPTH} deep"
