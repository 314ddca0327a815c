"""Why a task has no plan: proofs that its goals cannot hold, and their causes in words."""
