"""Ordinary formulas of several inputs, as firmware has them. Each has its spellings, which are one function."""


def side(kind, scale=1, lo=None, hi=None, **more):
    """The ends are values."""
    ends = {} if lo is None else {'min': round(lo * scale), 'max': round(hi * scale)}
    return {'type': kind, 'scale': scale, **ends, **more}


def clamped(output):
    return {**output, 'saturate': True}


U8, I8, U16, I16, U32, I32 = map(side, ('uint8', 'int8', 'uint16', 'int16', 'uint32', 'int32'))
Q15, Q14, Q12, Q8, Q16 = side('int16', 32768), side('int16', 16384), side('int16', 4096), side('int16', 256), side('int32', 65536)
SHARE, BYTE_SHARE, ADC = side('uint16', 32768, 0, 1), side('uint8', 255), side('uint16', 1, 0, 4095)
TURN = {'type': 'uint16', 'period': 65536}
CELSIUS, HUMIDITY = side('int16', 100, -40, 85), side('uint16', 100, 1, 100)
PASCALS = side('uint32', 1, 30000, 110000)
FORMULAS = {}


def formula(name, spellings, output, keys=None, **inputs):
    FORMULAS[name] = [{'name': 'fx', 'function': text, 'inputs': [{'name': key, **value} for key, value in inputs.items()],
                       'output': output, **(keys or {})} for text in spellings]


# Blending and scaling
formula('blend', ['y + k*(x - y)', 'k*x + (1 - k)*y', 'y + k*x - k*y'], I16, x=I16, y=I16, k=SHARE)
formula('alpha', ['(a*k + b*(255 - k))/255', 'b + (a - b)*k/255'], U8, a=U8, b=U8, k=U8)
formula('bilinear', ['(a*(1 - u) + b*u)*(1 - v) + (c*(1 - u) + d*u)*v', 'a + (b - a)*u + (c - a)*v + (a - b - c + d)*u*v'],
        U8, a=U8, b=U8, c=U8, d=U8, u=side('uint8', 256), v=side('uint8', 256))
formula('gain and offset', ['(x - z)*g', 'x*g - z*g'], clamped(I16), x=I16, z=side('int16', 1, -500, 500), g=side('uint16', 16384, 0.8, 1.2))
formula('two-point calibration', ['1000*(x - lo)/(hi - lo)', '(1000*x - 1000*lo)/(hi - lo)'], I16, x=ADC,
        lo=side('uint16', 1, 0, 500), hi=side('uint16', 1, 3500, 4095))
formula('ratiometric', ['1100*x/r', 'x/r*1100', 'x*(1100/r)'], U16, x=ADC, r=side('uint16', 1, 900, 2500))
formula('divider', ['10000*x/(s - x)', '10000/(s/x - 1)'], U32, {'max_relative_error': 0.001}, x=side('uint16', 1, 1, 3900), s=side('uint16', 1, 4000, 4095))
formula('luma', ['0.299*r + 0.587*g + 0.114*b', '(299*r + 587*g + 114*b)/1000'], U8, r=U8, g=U8, b=U8)
formula('screen', ['1 - (1 - a)*(1 - b)', 'a + b - a*b'], BYTE_SHARE, a=BYTE_SHARE, b=BYTE_SHARE)
formula('mean of three', ['(a + b + c)/3', 'a/3 + b/3 + c/3'], I16, a=I16, b=I16, c=I16)
formula('Q16 product', ['a*b', 'b*a*1.0'], clamped(Q16), a=Q16, b=Q16)
formula('Q31 gain', ['x*g', 'g*x'], clamped(side('int32', 2**31)), x=side('int32', 2**31), g=Q15)
# Limits and choices
formula('clamp', ['clamp(y, -m, m)', 'y < -m ? -m : y > m ? m : y', 'y > m ? m : max(y, -m)'], I16, y=I16, m=side('int16', 1, 0, 32767))
formula('limited gain', ['clamp(p*x, -m, m)', 'p*x < -m ? -m : p*x > m ? m : p*x', 'abs(p*x) <= m ? p*x : p*x < 0 ? -m : m'], Q12,
        x=Q12, p=side('int16', 1024, 0, 20), m=side('int16', 4096, 0, 7))
formula('slew', ['y + clamp(x - y, -s, s)', 'x - y > s ? y + s : y - x > s ? y - s : x', 'clamp(x, y - s, y + s)'], I16, x=I16, y=I16, s=U8)
formula('dead band', ['x > d ? x - d : x < -d ? x + d : 0', 'x - clamp(x, -d, d)', 'sign(x)*max(abs(x) - d, 0)'], I16, x=I16, d=U8)
formula('distance', ['abs(a - b)', 'a > b ? a - b : b - a', 'max(a, b) - min(a, b)'], U16, a=I16, b=I16)
formula('largest', ['max(max(a, b), c)', 'a > b ? (a > c ? a : c) : (b > c ? b : c)'], I16, a=I16, b=I16, c=I16)
formula('median', ['max(min(a, b), min(max(a, b), c))', 'a > b ? (b > c ? b : a > c ? c : a) : (a > c ? a : b > c ? c : b)'], I16, a=I16, b=I16, c=I16)
formula('rough length', ['0.96*max(abs(x), abs(y)) + 0.4*min(abs(x), abs(y))',
                         'abs(x) > abs(y) ? 0.96*abs(x) + 0.4*abs(y) : 0.96*abs(y) + 0.4*abs(x)'], U16, x=I16, y=I16)
formula('leaky rectifier', ['x > 0 ? x : k*x', 'max(x, 0) + k*min(x, 0)', 'x >= 0 ? x : x*k'], I16, x=I16, k=SHARE)
formula('envelope', ['x > y ? y + 0.3*(x - y) : y + 0.01*(x - y)', 'y + (x > y ? 0.3 : 0.01)*(x - y)'], U16, x=U16, y=U16)
formula('red from hue', ['v*(1 - s + s*clamp(abs(6*h - 3) - 1, 0, 1))',
                         'h < 1/6 ? v : h < 2/6 ? v*(1 - s*(6*h - 1)) : h < 4/6 ? v*(1 - s) : h < 5/6 ? v*(1 - s*(5 - 6*h)) : v'],
        BYTE_SHARE, h=side('uint16', 65536), s=BYTE_SHARE, v=BYTE_SHARE)
formula('saturation', ['max(r, g, b) == 0 ? 0 : (max(r, g, b) - min(r, g, b))/max(r, g, b)', 'max(r, g, b) > 0 ? 1 - min(r, g, b)/max(r, g, b) : 0'],
        BYTE_SHARE, r=U8, g=U8, b=U8)
formula('overlay', ['a < 0.5 ? 2*a*b : 1 - 2*(1 - a)*(1 - b)', 'a >= 0.5 ? 2*(a + b - a*b) - 1 : 2*b*a'], BYTE_SHARE, a=BYTE_SHARE, b=BYTE_SHARE)
# Integer code
formula('map', ['floor(x*n/1023)', 'trunc(n*x/1023)'], U16, x=side('uint16', 1, 0, 1023), n=U16)
formula('scale by a byte', ['floor(a*(b + 1)/256)', 'floor((a*b + a)/256)'], U8, a=U8, b=U8)
formula('rounded Q15 product', ['floor((a*b + 16384)/32768)', 'floor(a*b/32768 + 0.5)'], clamped(I16), a=I16, b=I16)
formula('signed tenth', ['trunc((a - b)/10)', 'a >= b ? floor((a - b)/10) : -floor((b - a)/10)'], I16, a=I16, b=I16)
formula('percent', ['floor(100*a/b)', 'floor(a*100/b)'], U16, a=side('uint16', 1, 0, 600), b=side('uint16', 1, 1, 65535))
formula('seconds of a day', ['mod(t + 3600*z, 86400)', 't + 3600*z - 86400*floor((t + 3600*z)/86400)'], U32, t=side('uint32', 1, 0, 10**9), z=side('int8', 1, -12, 14))
formula('average by shifts', ['floor((7*y + x)/8)', 'y + floor((x - y)/8)'], I16, x=I16, y=I16)
# Geometry and motors
formula('length of three', ['sqrt(x^2 + y^2 + z^2)', 'hypot(x, y, z)', '(x*x + y*y + z*z)^0.5'], U16, {'max_error': 2}, x=I16, y=I16, z=I16)
formula('other leg', ['sqrt(m^2 - d^2)', 'sqrt((m - d)*(m + d))'], U16, {'where': 'abs(d) <= m', 'max_error': 2}, m=side('int16', 1, 0, 32767), d=I16)
formula('unit vector', ['x/sqrt(x*x + y*y)', 'x/hypot(x, y)', 'x*(x^2 + y^2)^-0.5'], Q14, {'where': 'x*x + y*y >= 0.0625', 'max_error': 2}, x=Q14, y=Q14)
formula('cross product', ['a*d - b*c', '-(b*c - d*a)'], clamped(Q15), a=Q15, b=Q15, c=Q15, d=Q15)
formula('dot product', ['a*x + b*y + c*z', 'z*c + (y*b + x*a)'], Q12, a=Q15, b=Q15, c=Q15, x=Q15, y=Q15, z=Q15)
formula('Clarke', ['(a + 2*b)/sqrt(3)', 'a/sqrt(3) + b*2/sqrt(3)'], clamped(Q15), a=Q15, b=Q15)
formula('Park', ['a*cos(t) + b*sin(t)', 'sin(t)*b + sin(t + pi/2)*a'], clamped(Q15), {'max_error': 2}, a=Q15, b=Q15, t=TURN)
formula('oscillator', ['a*sin(t)', 'sin(t)*a'], clamped(I16), a=side('int16', 1, 0, 32767), t=TURN)
formula('heading', ['atan2(y, x) + d', 'd - atan2(-y, x)'], {'type': 'uint16', 'period': 3600}, x=I16, y=I16, d={'type': 'int16', 'period': 3600, 'min': -300, 'max': 300})
formula('speed', ['60*n/t', '60/(t/n)'], U16, n=side('uint8', 1, 1, 255), t=side('uint16', 1000, 0.25, 65))
formula('braking distance', ['v^2/(2*a)', '0.5*v*v/a'], side('uint32', 10), {'max_relative_error': 0.0005}, v=side('uint16', 100), a=side('uint16', 100, 0.5, 50))
formula('ramp', ['sqrt(v^2 + 2*a*s)', 'sqrt(v*v + a*s*2)'], U16, v=side('uint16', 1, 0, 20000), a=side('uint16', 1, 0, 5000), s=U16)
formula('smooth step', ['a + (b - a)*t*t*(3 - 2*t)', 'a + (b - a)*(3*t^2 - 2*t^3)'], I16, a=I16, b=I16, t=SHARE)
formula('Bezier', ['(1 - t)^2*a + 2*(1 - t)*t*b + t^2*c', 'a + t*(2*(b - a) + t*(a - 2*b + c))'], I16, a=I16, b=I16, c=I16, t=SHARE)
# Electrical
formula('power', ['v*i', 'i*v'], side('int32', 1000), v=side('uint16', 1000), i=side('int16', 1000))
formula('parallel resistors', ['a*b/(a + b)', '1/(1/a + 1/b)'], U16, a=side('uint16', 1, 1, 65535), b=side('uint16', 1, 1, 65535))
formula('decibels', ['20*log10(a/b)', '20*log10(a) - 20*log10(b)', '10*log10(a^2/b^2)'], side('int16', 100), a=side('uint16', 1, 1, 65535), b=side('uint16', 1, 1, 65535))
formula('volume', ['x*10^(d/20)', 'x*exp(d*log(10)/20)'], clamped(I16), x=I16, d=side('int16', 10, -60, 0))
formula('discharge', ['v*exp(-t/c)', 'v/exp(t/c)'], side('uint16', 1000), {'max_error': 2}, v=side('uint16', 1000, 0, 5), t=side('uint16', 1, 0, 5000), c=side('uint16', 1, 100, 2000))
formula('biquad tap', ['p*x + q*y - r*z', 'x*p - z*r + y*q'], clamped(side('int32', 2**24)), p=side('int32', 2**30), q=side('int32', 2**30), r=side('int32', 2**30),
        x=Q15, y=Q15, z=side('int32', 2**24, -1, 1))
# Sensors
formula('thermistor', ['1/(1/298.15 + log(x/(4096 - x))/b) - 273.15', 'b/(b/298.15 + log(x) - log(4096 - x)) - 273.15'], side('int16', 10),
        x=side('uint16', 1, 150, 3950), b=side('uint16', 1, 3000, 4500))
formula('altitude', ['44330*(1 - (p/s)^0.1903)', '44330 - 44330*pow(p/s, 0.1903)'], I16, p=PASCALS, s=side('uint32', 1, 95000, 106000))
formula('sea-level pressure', ['p/(1 - h/44330)^5.255', 'p*pow(1 - h/44330, -5.255)'], U32, {'max_error': 2}, p=PASCALS, h=side('int16', 1, -400, 4000))
formula('absolute humidity', ['13.247*h*exp(17.67*t/(t + 243.5))/(273.15 + t)',
                              '6.6235*exp(t*17.67/(243.5 + t))*h*2/(t + 273.15)'], side('uint16', 10), t=CELSIUS, h=HUMIDITY)
formula('wind chill', ['13.12 + 0.6215*t - 11.37*v^0.16 + 0.3965*t*v^0.16', '13.12 + 0.6215*t + (0.3965*t - 11.37)*pow(v, 0.16)'], side('int16', 10),
        t=side('int16', 10, -50, 10), v=side('uint16', 10, 5, 120))
formula('heat index', ['-8.785 + 1.611*t + 2.339*h - 0.1461*t*h - 0.01231*t^2 - 0.01642*h^2 + 0.002212*t^2*h + 0.0007255*t*h^2 - 0.000003582*t^2*h^2',
                       '-8.785 + t*(1.611 - 0.01231*t) + h*(2.339 + t*(-0.1461 + 0.002212*t) + h*(-0.01642 + t*(0.0007255 - 0.000003582*t)))'],
        side('int16', 10), t=side('int16', 10, 25, 50), h=side('uint8', 1, 30, 100))
formula('conductivity', ['c/(1 + 0.02*(t - 25))', '50*c/(25 + t)'], U16, c=side('uint16', 1, 0, 20000), t=side('int16', 10, 0, 60))
formula('echo distance', ['u*(331.3 + 0.606*t)/2000', '0.16565*u + 0.000303*u*t'], U16, u=side('uint16', 1, 0, 30000), t=CELSIUS)
formula('air speed', ['sqrt(2*p/r)', 'sqrt(2*p)/sqrt(r)'], side('uint16', 100), {'max_error': 2}, p=side('uint16', 10, 0, 6000), r=side('uint16', 1000, 0.7, 1.4))
formula('oxygen saturation', ['110 - 25*(a/b)/(c/d)', '110 - 25*a*d/(b*c)'], clamped(side('uint16', 10, 0, 100)), a=side('uint16', 1, 50, 2000),
        b=side('uint16', 1, 20000, 60000), c=side('uint16', 1, 50, 2000), d=side('uint16', 1, 20000, 60000))
