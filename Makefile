BIN := .venv/bin

ifeq ($(shell id -u),0)
export OMPI_ALLOW_RUN_AS_ROOT := 1
export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM := 1
endif

# The tests run side by side, so each gets one thread, and MPI stays on shared memory.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 OMPI_MCA_btl=self,vader $(BIN)/python -m pytest -q -n 2

.PHONY: demo test lint bench docs setup-demo setup-test setup-bench

demo: setup-demo
	$(BIN)/python examples/tank_test.py

test: lint
	. .venv/engines.sh && $(PYTEST)
	. .venv/engines.sh && if [ -n "$$COMPLEX_PETSC" ]; then PYTHONPATH="$$COMPLEX_PETSC" $(PYTEST) -k petsc; fi

# mypy cannot follow setuptools' package-dir, so it reads the package as a tree of links.
lint: setup-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed && mkdir -p build/typed/wetmodes
	cd build/typed/wetmodes && ln -s ../../../plugin/* ../../../meshing ../../../solvers .
	MYPYPATH=build/typed $(BIN)/mypy -p wetmodes

bench: setup-bench
	for script in examples/benchmarks/bench_*.py; do $(BIN)/python "$$script" || exit; done

# The case reference, from the schema, and the README's pictures.
docs: setup-test
	$(BIN)/python docs/make_reference.py > docs/case.md
	xvfb-run -a -s "-screen 0 1400x900x24" $(BIN)/python docs/make_pictures.py

setup-demo setup-test setup-bench: setup-%:
	@bash .ci/setup.sh $*
