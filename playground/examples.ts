import asyncio from "./examples/asyncio_tasks.py";
import guessing from "./examples/guessing_game.py";
import mandelbrot from "./examples/mandelbrot.py";
import queens from "./examples/queens.py";
import threads from "./examples/threads.py";
import tour from "./examples/tour.py";
import turtle from "./examples/turtle_star.py";

export const EXAMPLES: Record<string, string> = {
  "A short tour": tour,
  "Guessing game": guessing,
  Turtle: turtle,
  "Mandelbrot set": mandelbrot,
  "Nine queens": queens,
  Threads: threads,
  asyncio,
};
