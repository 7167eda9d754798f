PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

.PHONY: demo serve test check quick-tests install lint docs bench studies library wheel aarch64 mingw clean

demo: install
	"$(BIN)/pyhydro" fit pyhydro/records/examples/portpirie.csv
	@echo
	"$(BIN)/pyhydro" reproduce

serve: install .venv/.with-web
	"$(BIN)/pyhydro" serve

# There is a worker on each core, so each has one thread. Without bytecode, every worker and every
# command that a test starts would compile the package again.
PYTEST = OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= "$(BIN)/pytest" -q -n auto --dist worksteal

test: install .venv/.with-test
	$(PYTEST) -rfEs

check: install .venv/.with-test .venv/.with-lint .venv/.with-docs
	@$(MAKE) --no-print-directory -j2 -o install lint quick-tests

quick-tests: install .venv/.with-test
	$(PYTEST) -m "not slow and not simulation"

# An editable install rebuilds on import. Do that once here, and not in several processes at once.
install: .venv/.installed
	@"$(BIN)/python" -c "import pyhydro"

lint: install .venv/.with-lint .venv/.with-docs
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/python" tools/exemptions.py
	"$(BIN)/mypy"
	"$(BIN)/fortitude" check --target-std f2008 fortran tools

# From nothing each time, so that every worked study runs.
docs: install .venv/.with-docs
	rm -rf build/docs
	"$(BIN)/sphinx-build" -M html docs build/docs --fail-on-warning --keep-going --quiet
	@echo "The manual is in build/docs/html/index.html"

# BENCHMARKS=legacy times only the translated routines, whose one peer is SciPy.
bench: install .venv/.with-test $(if $(filter legacy,$(BENCHMARKS)),,.venv/.with-bench)
	"$(BIN)/pytest" tests/benchmarks$(if $(BENCHMARKS),/test_$(BENCHMARKS).py) -q -o addopts=--import-mode=importlib --benchmark-quiet

# `tests` are the long simulations that pass or fail. The others print the manual's tables.
STUDIES ?= tests likelihood calibration rejections doubts false_alarms design idf network nonstationary verify
studies: install $(if $(filter tests,$(STUDIES)),.venv/.with-test)
	$(if $(filter tests,$(STUDIES)),$(PYTEST) -m simulation)
	cd tools && for study in $(filter-out tests,$(STUDIES)); do "$(BIN)/python" -m studies.$$study || exit; done

# From the sdist, so that the wheel holds only what a release would.
wheel: install .venv/.with-wheel
	rm -rf build/plain dist
	"$(BIN)/python" -m build --outdir build/plain . >build/plain.log 2>&1 || { cat build/plain.log; exit 1; }
	"$(BIN)/auditwheel" repair --wheel-dir dist build/plain/*.whl
	cp build/plain/*.tar.gz dist

# The Fortran library, installed and as a subproject; and then in each of these other ways.
WAYS ?= fpm flang
library: $(if $(filter fpm,$(WAYS)),.venv/.with-fpm,.venv/.installed)
	tools/library/run $(WAYS)

aarch64 mingw: install
	tools/cross/run $@

clean:
	rm -rf .venv build dist

INSTALL = "$(BIN)/python" -m pip install --quiet

.venv/.installed: pyproject.toml
	@sh tools/ensure-gfortran.sh
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "pyhydro needs Python 3.11 or later: make PYTHON=/path/to/python")'
	test -x "$(BIN)/pip" || $(PYTHON) -m venv .venv
	$(INSTALL) --upgrade pip meson-python ninja numpy
	$(INSTALL) --no-build-isolation -Cbuild-dir=build/editable -e .
	@touch $@

# An extra is installed apart from the package: a tool that comes as source needs build isolation.
.venv/.with-%: .venv/.installed
	"$(BIN)/python" -c 'import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
	  print(*project["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(INSTALL) -r $@.txt
	@touch $@
