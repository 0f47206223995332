"""Words, numbers and colours shared by the window, the reports, the workbooks and the command line."""
