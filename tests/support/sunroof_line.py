"""The smallest line on which the launch order matters."""

from small_lines import small_line, task


def sunroof_line(**fields):
    """One worker is full on average, with 16 for each of two sunroofs and 4 for two plain cars.

    With a drift of 6 they catch up if the kinds take turns, and as listed a helper has 6 to do.
    """
    orders = [{"id": name, "options": ["sunroof"]} for name in ("S1", "S2")]
    orders.append({"id": "plain", "quantity": 2})
    spacing = [{"when": "sunroof", "at_most": 1, "out_of": 2}]
    tasks = {"trim": 4, "roof": task(12, when="sunroof")}
    return small_line(tasks, **{"drift": 6, "orders": orders, "spacing": spacing, **fields})
