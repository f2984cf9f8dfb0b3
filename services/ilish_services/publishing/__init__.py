"""Where every assessment stands, and the snapshot, changes, releases and report made from that."""
