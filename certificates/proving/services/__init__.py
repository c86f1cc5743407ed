"""The services that change a proving. Each also updates its calibration, in the same transaction."""
