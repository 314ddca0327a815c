"""The runner, the reporter and the micro-benchmarks. docs/reproducing.md says how to call them."""
