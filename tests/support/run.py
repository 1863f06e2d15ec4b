"""Runs one file of tests for CTest. Exit status 77 tells it that every test was skipped."""

import sys
import unittest

module = sys.argv[1].removesuffix(".py").replace("/", ".")
result = unittest.main(module, argv=[module, "-v", *sys.argv[2:]], exit=False).result
if not result.wasSuccessful():
    sys.exit(1)
if len(result.skipped) >= result.testsRun:
    sys.exit(77 if result.skipped else 1)
