class Ledger:
    def __init__(self):
        self.balance = self.entries = 0

    def post(self, amount):
        self.entries += 1
        self.balance += amount


def main():
    ledger = Ledger()
    for i in range(1000000):
        ledger.post(i % 9 - 3)
    print(ledger.entries, ledger.balance)


main()
