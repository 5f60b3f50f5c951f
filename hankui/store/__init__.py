"""Run directories, HDF5 files and their format versions."""
