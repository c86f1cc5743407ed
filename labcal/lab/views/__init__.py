"""The lab's own pages. The bases of all pages are in `labcal.lab.ui`."""
