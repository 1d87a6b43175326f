from tcl2py.runtime import Failure, TclError, number, start, to_str

tcl = start(globals(), "stock.tcl", version=2, port=True)
tcl.own_globals("message shelf")


class Shelf(tcl.Object):
    variables = "label", "count"

    def __init__(self, name):
        self.label = name
        self.count = 0

    def add(self, amount):
        return self.incr("count", amount)

    def take(self, amount):
        if number(amount) > number(self.count):
            raise TclError(f"only {to_str(self.count)} {to_str(self.label)} left")
        return self.incr("count", f"-{to_str(amount)}")

    def describe(self):
        return f"{to_str(self.count)} {to_str(self.label)}"


shelf = tcl.instance(Shelf("new", "bolts"))
shelf.add(12)
shelf.take(5)
print(to_str(shelf.describe()))
try:
    message = shelf.take(20)
except Failure as error:
    message = tcl.caught(error).value
    print(f"refused: {to_str(message)}")
