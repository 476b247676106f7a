# Debian and Ubuntu packages: to build, and then for the tests.
BUILD_PACKAGES = build-essential pkg-config libgdal-dev libclang-dev
TEST_PACKAGES = gdal-bin python3-gdal netcdf-bin
CLIENTS = copernicusmarine==2.5.2 cdsapi==0.7.7 jsonschema==4.26.0 'pydap[server]==3.5.9' netCDF4==1.7.6
PIPELINE = pipelines/mexico.toml

.PHONY: demo setup test test-data test-systems test-installs clients lint validation bench dist

demo: setup
	cargo run --release --locked -- run $(PIPELINE)

setup:
	@scripts/install-packages $(BUILD_PACKAGES)

test: setup
	@scripts/install-packages $(TEST_PACKAGES)
	cargo test --locked

# The tests on real provider files. DATA is a folder with data/ and reference/ in it.
test-data: setup clients
	@test -n "$(DATA)" -a -d "$(DATA)/data" || { echo "No folder '$(DATA)/data'. Give one with: make test-data DATA=FOLDER" >&2; exit 1; }
	@scripts/install-packages $(TEST_PACKAGES) ferret-datasets python-grib-doc
	SEASCREEN_DATA="$$(cd "$(DATA)" && pwd)" cargo test --locked --tests -- --ignored --skip systems:: --skip fetch::
	SEASCREEN_DATA="$$(cd "$(DATA)" && pwd)" scripts/without-network cargo test --frozen --test product -- --ignored ::served_real_

# The tests in a real QGIS, on a real Slurm and against stand-ins for the providers, all on a private loopback.
test-systems: setup clients
	@scripts/install-packages $(TEST_PACKAGES) python3-qgis qgis-providers fonts-dejavu-core slurm-wlm munge
	cargo test --locked --test product -- --ignored systems::
	scripts/without-network cargo test --frozen --test product -- --ignored fetch:: --skip ::served_real_

# The providers' own clients, and the servers that stand in for the providers.
clients:
	@scripts/install-packages iproute2 python3-venv
	test -x target/clients/bin/pip || python3 -m venv target/clients
	target/clients/bin/pip install --quiet $(CLIENTS)

test-installs: setup
	@scripts/install-packages dpkg-dev
	scripts/try-installs

lint: setup
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --lib
	RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --lib --document-private-items
	@scripts/install-packages python3-venv
	test -x target/lint/bin/mypy || { python3 -m venv target/lint && target/lint/bin/pip install --quiet ruff==0.14.0 mypy==1.18.2; }
	target/lint/bin/ruff check
	target/lint/bin/ruff format --check
	target/lint/bin/mypy

validation: setup
	cargo run --locked --example validation > target/validation.md
	mv target/validation.md docs/validation.md

dist: setup
	@scripts/install-packages dpkg-dev
	cargo build --release --locked
	scripts/build-deb

# Not a test: it takes about 45 minutes and 15 GB under target/bench. ONLY=national runs one comparison.
bench: setup
	@scripts/install-packages gdal-bin cdo time python3-gdal python3-netcdf4 python3-scipy python3-venv
	cargo build --release --locked
	/usr/bin/python3 benches/run.py $(ONLY)
