"""The equations: parameters by month, firms, the government, the central bank and the markets."""
