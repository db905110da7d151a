"""What several analyses share: options, snapshots, requirements and warnings."""
