import concurrent.futures
import multiprocessing


def square(n):
    if n < 0:
        raise ValueError(n)
    return n * n


def count(total, lock, results, line):
    for _ in range(50):
        with lock:
            total.value += 1
    results.put(line.recv().upper())
    raise SystemExit(3)


if __name__ == "__main__":
    context = multiprocessing.get_context("spawn")
    total, lock, results = context.Value("i", 0, lock=False), context.Lock(), context.Queue()
    workers = []
    for word in "one", "two":
        near, far = context.Pipe()
        workers.append(context.Process(target=count, args=(total, lock, results, far)))
        workers[-1].start()
        near.send(word)
    print(sorted([results.get(), results.get()]))
    for worker in workers:
        worker.join()
    print(total.value, [worker.exitcode for worker in workers])

    with context.Pool(1) as pool:
        print(pool.map(square, range(5)))
        try:
            pool.apply(square, [-1])
        except ValueError as error:
            print(repr(error))
    with concurrent.futures.ProcessPoolExecutor(1, context) as executor:
        print(executor.submit(square, 12).result())
