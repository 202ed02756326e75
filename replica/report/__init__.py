"""replica check --html: the replication report, and the experiments that only it runs."""
