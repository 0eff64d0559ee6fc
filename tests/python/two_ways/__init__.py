"""The same physics, said in two ways.

| File | Job |
|---|---|
| `scene` | A simulation as plain data |
| `features` | What can be added to a scene |
| `view` | The axes, fields and units in which a script sees a scene |
| `script` | A scene as a Rhai script |
| `ways` | Two scenes that must give the same results |
| `cases` | Which pair of features is said in which way |
| `comparison` | Runs both scripts, and judges them |

A new feature is one function in `features`, and a new way one in `ways`.
"""
