"""The linear programs, and the schemes that round points of the simplex to labels.

A scheme takes `points`, with a row for each node and a column for each label, and returns a column number for
each row. A coordinate below 1e-9 counts as 0 and no threshold is ever 0, so a node never gets a label where
its coordinate is 0. The one exception is the label that a threshold scheme gives to the nodes left over: that
is the last, which Condition B of Lifted Cut allows everywhere but at the terminals.

The distance between two points is half their L1 distance.
"""
