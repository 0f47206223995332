"""Every number that was chosen by measuring, and what it is for. None decides what is valid or proven.

| Module | Tunes |
|---|---|
| `run` | How a run shares its time between the search and the proof, and what counts as a second of work |
| `search` | The quick search |
| `exact` | The exact method |

Seconds are those of the run's clock (see `optimiser/clock.py`). After a change, run `tests/benchmark`.
"""
