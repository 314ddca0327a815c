PYTHON ?= python3
BIN := .venv/bin
SKETCH := $(BIN)/python -m lightning_sketch

.PHONY: install fit test bounds lint wheel lama results policies sketches figures

install: .venv/installed

# compileall uses every core, where pip uses one. It fails on files meant for other Pythons.
.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable ".[dev,lama]"
	$(BIN)/python -m compileall -qq -j 0 .venv lightning_sketch || true
	touch $@

# Train a width-2 policy for Logistics in a new folder, and test it on 40 larger problems.
fit: install
	out=runs/logistics_k2-$$(date +%Y%m%d-%H%M%S) && \
	$(SKETCH) fit --config conf/logistics_k2.yaml --out $$out && \
	$(SKETCH) test --ckpt $$out/best.ckpt --out $$out

test: install
	OMP_NUM_THREADS=1 $(BIN)/pytest -q --numprocesses 2 --dist worksteal

# The kernels against brute force, compiled with a check on every index
bounds: install
	NUMBA_BOUNDSCHECK=1 OMP_NUM_THREADS=1 $(BIN)/pytest -q --numprocesses 2 \
	  tests/search tests/lifted tests/width tests/improvement -k "brute_force or random_tasks or too_many_atoms"

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

wheel: install
	.ci/check-wheel

# The rest rebuild what is committed. docs/reproducing.md describes them.
lama: install
	for folder in $(dir $(wildcard data/*/lama-first.csv)); do \
	  $(SKETCH) test --search lama --time-limit 10 --out runs/lama/$$folder \
	    --domain $$folder/domain.pddl --problems $$folder/test $$folder/rollout && \
	  cut -d, -f1,4,5 runs/lama/$$folder/results.csv > $$folder/lama-first.csv && \
	  $(SKETCH) test --search lama-anytime --time-limit 30 --out runs/anytime/$$folder \
	    --problems $$(ls $$folder/test/*.pddl | awk 'NR % 4 == 0') && \
	  cut -d, -f1,4 runs/anytime/$$folder/results.csv > $$folder/lama-anytime.csv || exit; \
	done

results: install
	$(SKETCH) study

policies: results
	$(if $(IPC2023),,$(error give the learning track's benchmarks as IPC2023=FOLDER))
	for run in runs/study/*/; do \
	  $(SKETCH) export $$run/policy/best.ckpt lightning_sketch/policies/$$(basename $$run).ckpt || exit; \
	done
	for name in $(basename $(notdir $(wildcard conf/ipc23_*.yaml))); do \
	  $(SKETCH) fit --config $$name data.root="$(IPC2023)" --out runs/ipc23/$$name \
	    $$(test -f runs/ipc23/$$name/last.ckpt && echo --resume) && \
	  $(SKETCH) export runs/ipc23/$$name/best.ckpt lightning_sketch/policies/$$name.ckpt || exit; \
	done
	$(SKETCH) fit --config orchard_k1 --out runs/orchard $$(test -f runs/orchard/last.ckpt && echo --resume)
	$(SKETCH) export runs/orchard/best.ckpt lightning_sketch/policies/orchard_k1.ckpt
	run=runs/paper_network/gripper/per_state && \
	$(SKETCH) fit --config paper_gripper_k1 --out $$run $$(test -f $$run/last.ckpt && echo --resume) && \
	$(SKETCH) export $$run/best.ckpt lightning_sketch/policies/paper_gripper_k1.ckpt

sketches: install
	for file in conf/sketches/*_k[12].yaml; do \
	  $(SKETCH) distill --ckpt $$(basename $$file .yaml) --out $$file || exit; \
	done

figures: install
	$(SKETCH) figures --out runs/figures
	cp runs/figures/subgoals.png docs/figures
	$(BIN)/python -m benchmarks.illustration
