"""The compiled search that grows a cluster node by node. `../clusters.py` says what it looks for.

`walk` goes through the labellings and keeps `state` up to date. `bounds` says where it may turn back, with
the help of `flows` and of the `floors` under the boundaries of blobs.
"""
