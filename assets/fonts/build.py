"""Cuts the embedded fonts from Debian's fonts-inter and fonts-droid-fallback. Needs fontTools.

Usage: python3 build.py [/usr/share/fonts]
"""

import sys
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

SOURCE = Path(sys.argv[1] if len(sys.argv) > 1 else "/usr/share/fonts")

# Latin with its extensions and accents, Greek, Cyrillic, punctuation, currencies, and a few signs.
EUROPEAN = subset.parse_unicodes(
    "20-7E,A0-24F,259,2B9-2DD,300-328,370-52F,1E00-1EFF,2010-205E,20A0-20BF,2116,2122,2190-2194,2212,2248,2260,2264,2265"
)
# Big5's punctuation and its 5,401 frequently used characters.
BIG5 = [bytes([high, low]).decode("big5", "ignore") for high in (0xA1, *range(0xA4, 0xC7)) for low in range(0x40, 0xFF)]
CHINESE = [ord(text) for text in BIG5 if len(text) == 1 and ord(text) >= 0x3000]


def use_tabular_digits(font):
    """Digits of one width make amounts line up."""
    rules = font["GSUB"].table
    feature = next(record.Feature for record in rules.FeatureList.FeatureRecord if record.FeatureTag == "tnum")
    lookup = rules.LookupList.Lookup[feature.LookupListIndex[0]].SubTable[0]
    tabular = getattr(lookup, "ExtSubTable", lookup).mapping
    for table in font["cmap"].tables:
        table.cmap.update({code: tabular.get(name, name) for code, name in table.cmap.items() if 0x30 <= code <= 0x39})


def cut(source, target, characters):
    font = TTFont(SOURCE / source, recalcTimestamp=False)
    if "Inter" in source:
        use_tabular_digits(font)
    options = subset.Options(layout_features=[], hinting=False, notdef_outline=True, name_IDs=["*"])
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "vhea", "vmtx"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=characters)
    subsetter.subset(font)
    font.save(Path(__file__).with_name(target))


cut("opentype/inter/Inter-Regular.otf", "Inter-Regular.otf", EUROPEAN)
cut("opentype/inter/Inter-SemiBold.otf", "Inter-SemiBold.otf", EUROPEAN)
cut("truetype/droid/DroidSansFallbackFull.ttf", "DroidSansFallback-Big5.ttf", CHINESE)
