import math


def project(radius, angle):
    return radius * math.cos(angle), radius * math.sin(angle)


def height(radius, angle):
    across, up = project(radius, angle)
    return up
