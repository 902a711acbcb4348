import turtle

turtle.speed(8)
turtle.color("firebrick", "gold")
turtle.teleport(-150, 20)
with turtle.fill():
    for _ in range(9):
        turtle.forward(300)
        turtle.right(160)
print("Click the picture to send the turtle there.")

turtle.shape("turtle")
turtle.onscreenclick(turtle.goto)
turtle.done()
