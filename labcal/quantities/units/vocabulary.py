"""Units as calibration labs write them, where Pint lacks them or reads them as something else.

The SI units are here too, so that an everyday budget does not wait for Pint's registry to load.
"""

import math

PREFIXES = {
    "da": 1e1, "h": 1e2, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15, "E": 1e18,
    "d": 1e-1, "c": 1e-2, "m": 1e-3, "µ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15, "a": 1e-18,
}  # fmt: skip

# A hardness scale converts to no other, so each is a dimension of its own.
BASE = {"m", "kg", "s", "A", "K", "mol", "cd", "dB", "HV", "HBW", "HK", "HRA", "HRB", "HRC", "NTU", "°Bx", "bit"}

# Symbol: (multiple, of this unit).
DEFINED: dict[str, tuple[float, str]] = {
    "g": (1e-3, "kg"), "Hz": (1, "1/s"), "N": (1, "kg m/s2"), "Pa": (1, "N/m2"), "J": (1, "N m"), "W": (1, "J/s"),
    "C": (1, "A s"), "V": (1, "W/A"), "Ω": (1, "V/A"), "F": (1, "C/V"), "S": (1, "A/V"), "H": (1, "Ω s"),
    "l": (1e-3, "m3"), "L": (1, "l"), "bar": (1e5, "Pa"), "min": (60, "s"), "h": (3600, "s"),
    "°C": (1, "K"), "°F": (5 / 9, "K"), "m°C": (1, "mK"),
    "%": (1e-2, "1"), "‰": (1e-3, "1"), "ppm": (1e-6, "1"), "ppb": (1e-9, "1"),
    "%RH": (1, "%"), "%vol": (1, "%"), "mol%": (1, "%"), "wt%": (1, "%"), "ppmv": (1, "ppm"),
    "µε": (1, "ppm"), "pH": (1, "1"),
    "rad": (1, "1"), "°": (math.pi / 180, "1"), "′": (math.pi / 10_800, "1"), "″": (math.pi / 648_000, "1"),
    "m°": (1e-3, "°"), "gon": (math.pi / 200, "1"),
    "pulses": (1, "1"), "counts": (1, "1"), "digits": (1, "1"), "div": (1, "1"), "cycles": (1, "1"),
    # A revolution is counted, as a tachometer does: 60 rpm is 1 Hz. Pint makes it 2π Hz.
    "rev": (1, "1"), "r": (1, "1"), "rpm": (1, "1/min"), "rps": (1, "1/s"),
    "dBm": (1, "dB"), "dBc": (1, "dB"), "dBW": (1, "dB"), "dBV": (1, "dB"), "dBmV": (1, "dB"), "dBµV": (1, "dB"),
    "dBu": (1, "dB"), "dBA": (1, "dB"), "dBi": (1, "dB"), "Np": (20 / math.log(10), "dB"),
    "in": (0.0254, "m"), "mil": (1e-3, "in"), "Torr": (101_325 / 760, "Pa"), "G": (1e-4, "T"),
    "Nm": (1, "N m"), "Ncm": (1, "N cm"), "Nmm": (1, "N mm"), "gf": (9.80665e-3, "N"), "kp": (1, "kgf"),
    "kgfm": (1, "kgf m"), "kgfcm": (1, "kgf cm"), "ozf": (1, "force_ounce"),
    "lbfft": (1, "lbf ft"), "ftlbf": (1, "lbf ft"), "ftlb": (1, "lbf ft"), "lbft": (1, "lbf ft"),
    "lbfin": (1, "lbf in"), "inlbf": (1, "lbf in"), "inlb": (1, "lbf in"), "lbin": (1, "lbf in"),
    "psig": (1, "psi"), "psia": (1, "psi"), "psid": (1, "psi"), "barg": (1, "bar"), "bara": (1, "bar"),
    "mHg": (133_322.387415, "Pa"), "mH2O": (9806.65, "Pa"), "inH2O": (25.4, "mmH2O"),
    "VA": (1, "W"), "var": (1, "W"), "Wh": (1, "W h"), "Ah": (1, "A h"), "VAh": (1, "Wh"), "varh": (1, "Wh"),
    "Pas": (1, "Pa s"), "Ns": (1, "N s"), "Vs": (1, "V s"), "As": (1, "A s"), "Ws": (1, "W s"),
    "Vrms": (1, "V"), "Vdc": (1, "V"), "Vac": (1, "V"), "Arms": (1, "A"), "Adc": (1, "A"), "Aac": (1, "A"),
    "lpm": (1, "l/min"), "gpm": (1, "gal/min"), "cfm": (1, "ft3/min"), "sccm": (1, "cm3/min"), "slm": (1, "l/min"),
    "slpm": (1, "l/min"),
    # The barrel of flow metering is the oil barrel. Pint's holds 31.5 gallons.
    "bbl": (42, "gal"),
}  # fmt: skip

PREFIXED = {
    "m", "g", "s", "A", "K", "mol", "cd", "Hz", "N", "Pa", "J", "W", "C", "V", "Ω", "F", "S", "H", "T", "Wb", "l", "L",
    "bar", "barg", "bara", "rad", "gon", "in", "Torr", "Nm", "gf", "mH2O", "mHg", "VA", "var", "Wh", "Ah", "VAh",
    "Vs", "As", "Ws", "Vrms", "Vdc", "Vac", "Arms", "Adc", "Aac", "eV", "Gy", "Sv", "Bq", "Ci", "lx", "lm", "sr", "G",
    "P", "St", "M", "cal", "psi", "lbf", "kat", "varh", "Pas", "bit", "Gal",
}  # fmt: skip

SPELLINGS = {
    "Ohm": "Ω", "ohm": "Ω", "Ohms": "Ω", "ohms": "Ω", "OHM": "Ω", "torr": "Torr", "sec": "s", "hr": "h",
    "degC": "°C", "celsius": "°C", "Celsius": "°C", "degree_Celsius": "°C", "degF": "°F", "fahrenheit": "°F",
    "Fahrenheit": "°F", "degree_Fahrenheit": "°F", "°K": "K",
    "percent": "%", "%rh": "%RH", "%Rh": "%RH", "%rH": "%RH", "%rF": "%RH", "PPM": "ppm",
    "deg": "°", "degree": "°", "degrees": "°", "arcmin": "′", "arcminute": "′", "'": "′",
    "arcsec": "″", "arcsecond": "″", "radian": "rad", "radians": "rad",
    "pulse": "pulses", "imp": "pulses", "count": "counts", "digit": "digits", "RPM": "rpm",
    "revolution": "rev", "revolutions": "rev", "revolutions_per_minute": "rpm", "decibel": "dB", "dBuV": "dBµV",
    "mils": "mil", "inch": "in", "PSI": "psi", "Bar": "bar", "lbs": "lb", "HB": "HBW", "inWC": "inH2O",
    "VDC": "Vdc", "VAC": "Vac", "gauss": "G", "mcg": "µg", "barrel": "bbl", "barrels": "bbl", "neper": "Np",
    "turn": "rev", "turns": "rev", "cycle": "cycles", "mdeg": "m°", "vol%": "%vol", "mmWC": "mmH2O", "VAr": "var",
    "GPM": "gpm", "LPM": "lpm", "SLPM": "slpm", "°Brix": "°Bx", "bits": "bit",
}  # fmt: skip

AMBIGUOUS = {
    "ppt": "It can mean parts per thousand or per trillion. Write ‰, or 1e-6 ppm.",
    "Nm3": "For normal cubic metres write m3, and convert the conditions in the model.",
    "Sm3": "For standard cubic metres write m3, and convert the conditions in the model.",
    "PS": "Write metric_horsepower.",
    "mt": "Write t for the tonne or mT for the millitesla.",
}

RATIOS = {"%", "‰", "ppm", "ppb"}
ANGLES = {"°", "m°", "′", "″", "rad", "mrad", "µrad", "nrad", "gon", "mgon"}
# Of dimension one in the SI, but nobody who writes "1 %" of one of these means 0.01 rad or 0.01 pulses.
MEASURES = ANGLES | {"pulses", "counts", "digits", "div", "cycles", "rev", "r", "pH"}
TURNING = {"rpm", "rps", "rev", "r"}
LEVELS = {"dBm", "dBW", "dBV", "dBmV", "dBµV", "dBu"}
