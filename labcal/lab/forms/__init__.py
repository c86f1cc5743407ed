"""The forms of the lab's own pages. The bases of all forms are in `labcal.lab.ui.forms`."""
