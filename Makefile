# DELTATANK_DATA, or CVRPLIB, names a checkout of CVRPLIB, or a folder with cvrplib/ and the
# other data of docs/benchmarks.md. Tests and benchmarks skip what they do not find there.
ifdef CVRPLIB
override DELTATANK_DATA := $(CVRPLIB)
endif
ifdef DELTATANK_DATA
override DELTATANK_DATA := $(abspath $(DELTATANK_DATA))
export DELTATANK_DATA
endif

LINT_VERSION := v2.15.0
LINT := bin/lint-$(LINT_VERSION)/golangci-lint
BENCH ?= Listing
PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)

# pkg-config knows where CLP is, and may only have been installed by `deps`.
CLP = CGO_CFLAGS="-O2 $$(pkg-config --cflags clp)" CGO_LDFLAGS="$$(pkg-config --libs-only-L clp)"

.PHONY: run build deps test race lint bench reproduce install dist clean

run: build
	bin/deltatank solve examples/town.vrp

build: deps
	$(CLP) go build -trimpath -o bin/deltatank ./cmd/deltatank

deps:
	@scripts/deps.sh

test: deps
	$(CLP) go test ./...

race: deps
	$(CLP) go test -race -short ./certificate ./engine ./enumerate ./internal/clp ./internal/lp ./internal/colgen/... ./internal/bcp/... ./internal/optimize ./internal/charges

lint: deps $(LINT)
	$(CLP) go build ./...
	$(CLP) go vet ./...
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	$(CLP) $(LINT) run

# Without inlining and debug data, the linter builds in a quarter less time.
$(LINT):
	GOBIN=$(abspath $(@D)) go install -gcflags='all=-l -dwarf=false' -ldflags='-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# docs/benchmarks.md lists the values of BENCH.
bench: build
	$(CLP) go test ./internal/benchmarks -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 0

# The data adds the experiments on the XML set.
reproduce: build
	scripts/reproduce.sh $(if $(DELTATANK_DATA),"$(DELTATANK_DATA)")

install: build
	scripts/install.sh bin/deltatank "$(DESTDIR)$(PREFIX)"

dist: build
	scripts/dist.sh

clean:
	rm -rf bin dist out
