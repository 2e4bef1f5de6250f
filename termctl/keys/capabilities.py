"""Which chord a terminfo key capability stands for."""

from termctl.keys.names import SHIFT, Chord

# Keys that every keyboard has. For these, the terminfo entry wins over the general grammar.
COMMON_KEYS: dict[str, Chord] = {
    "kcuu1": ("up", 0),
    "kcud1": ("down", 0),
    "kcub1": ("left", 0),
    "kcuf1": ("right", 0),
    "khome": ("home", 0),
    "kend": ("end", 0),
    "kich1": ("insert", 0),
    "kdch1": ("delete", 0),
    "kpp": ("pageup", 0),
    "knp": ("pagedown", 0),
    "kcbt": ("tab", SHIFT),
    "kbs": ("backspace", 0),
} | {f"kf{number}": (f"f{number}", 0) for number in range(1, 13)}

_WORDS = """
    ka1 kp_home     ka2 kp_up       ka3 kp_pageup   kb1 kp_left     kb2 kp_begin    kb3 kp_right
    kc1 kp_end      kc2 kp_down     kc3 kp_pagedown kent kp_enter   kbeg kp_begin
    kcan cancel     kclo close      kcmd command    kcpy copy       kcrt create     kext exit
    kfnd find       khlp help       kmrk mark       kmsg message    kmov move       knxt next
    kopn open       kopt options    kprv previous   kprt print      krdo redo       kref reference
    krfr refresh    krpl replace    krst restart    kres resume     ksav save       kslt select
    kspd suspend    kund undo       kclr clear      kel clear_line  ked clear_below kll home_down
    kil1 insert_line kdl1 delete_line krmir exit_insert khts set_tab kctab clear_tab ktbc clear_tabs
""".split()
OTHER_KEYS = dict(zip(_WORDS[::2], _WORDS[1::2], strict=True))

# In capitals, a capability is the key with Shift; a digit after it is xterm's modifier parameter.
_MODIFIED_KEYS = {
    "kUP": "up",
    "kri": "up",
    "kDN": "down",
    "kind": "down",
    "kLFT": "left",
    "kRIT": "right",
    "kHOM": "home",
    "kEND": "end",
    "kIC": "insert",
    "kDC": "delete",
    "kPRV": "pageup",
    "kNXT": "pagedown",
    "kDL": "delete_line",
    "kEOL": "clear_line",
}


def chord_for(cap: str) -> Chord | None:
    if cap in COMMON_KEYS:
        return COMMON_KEYS[cap]
    if cap in OTHER_KEYS:
        return OTHER_KEYS[cap], 0
    stem = cap.rstrip("0123456789")
    digits = cap[len(stem) :]
    if len(digits) > 2:
        return None
    if stem == "kf":
        return (f"f{int(digits)}", 0) if digits and int(digits) < 64 else None
    key = _MODIFIED_KEYS.get(stem) or OTHER_KEYS.get(stem.lower())
    modifiers = int(digits or 2) - 1
    return (key, modifiers) if key and 0 <= modifiers < 16 else None
