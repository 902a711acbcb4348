import queue
import threading
import time

orders: queue.Queue[str] = queue.Queue()


def cook(name: str) -> None:
    while True:
        dish = orders.get()
        time.sleep(len(dish) / 20)
        print(f"{name} has made {dish}")
        orders.task_done()


for name in ["Cook 1", "Cook 2"]:
    threading.Thread(target=cook, args=[name], daemon=True).start()

for dish in ["ratatouille", "soup", "toast", "lasagne"]:
    orders.put(dish)
orders.join()
print("Served.")
