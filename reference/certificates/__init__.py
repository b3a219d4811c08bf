"""Writing certificates. `checks/certificate_checker.py` reads them."""
