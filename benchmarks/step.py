"""Runs one function of steps.py, in the installation that the environment names."""

import os
import sys
from importlib import import_module

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
django.setup()
getattr(import_module("benchmarks.steps"), sys.argv[1])(*sys.argv[2:])
