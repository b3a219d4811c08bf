"""Instances, results and the feasibility check. Internal: users import these from `repcut`."""
