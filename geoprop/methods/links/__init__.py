"""Link budgets, availability and throughput."""
