#!/usr/bin/env python3
"""Install the compiled module files, which meson does not do by itself.

This file is not executable, so meson runs it with its own interpreter and needs no other.
"""

import os
import shutil
import sys
from pathlib import Path

build_folder, pattern, module_folder = sys.argv[1:]
target = Path(os.environ["MESON_INSTALL_DESTDIR_PREFIX"], module_folder)
if Path(module_folder).is_absolute() and (staging := os.environ.get("DESTDIR")):
    target = Path(staging, *target.parts[1:])
modules = list(Path(build_folder).rglob(pattern))
if not modules:
    sys.exit(f"{build_folder} has no module file {pattern}")
target.mkdir(parents=True, exist_ok=True)
for module in modules:
    shutil.copy(module, target)
