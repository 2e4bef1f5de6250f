"""The key codes of curses, and the terminfo capability behind each."""

KEY_MIN = 257
KEY_MAX = 511
KEY_F0 = 264

# In the order of their codes. A dash stands for no capability.
_BEFORE_FUNCTION_KEYS = "BREAK - DOWN kcud1 UP kcuu1 LEFT kcub1 RIGHT kcuf1 HOME khome BACKSPACE kbs"
_AFTER_FUNCTION_KEYS = """
    DL kdl1  IL kil1  DC kdch1  IC kich1  EIC krmir  CLEAR kclr  EOS ked  EOL kel  SF kind  SR kri
    NPAGE knp  PPAGE kpp  STAB khts  CTAB kctab  CATAB ktbc  ENTER kent  SRESET -  RESET -  PRINT kprt
    LL kll  A1 ka1  A3 ka3  B2 kb2  C1 kc1  C3 kc3  BTAB kcbt  BEG kbeg  CANCEL kcan  CLOSE kclo
    COMMAND kcmd  COPY kcpy  CREATE kcrt  END kend  EXIT kext  FIND kfnd  HELP khlp  MARK kmrk
    MESSAGE kmsg  MOVE kmov  NEXT knxt  OPEN kopn  OPTIONS kopt  PREVIOUS kprv  REDO krdo
    REFERENCE kref  REFRESH krfr  REPLACE krpl  RESTART krst  RESUME kres  SAVE ksav  SBEG kBEG
    SCANCEL kCAN  SCOMMAND kCMD  SCOPY kCPY  SCREATE kCRT  SDC kDC  SDL kDL  SELECT kslt  SEND kEND
    SEOL kEOL  SEXIT kEXT  SFIND kFND  SHELP kHLP  SHOME kHOM  SIC kIC  SLEFT kLFT  SMESSAGE kMSG
    SMOVE kMOV  SNEXT kNXT  SOPTIONS kOPT  SPREVIOUS kPRV  SPRINT kPRT  SREDO kRDO  SREPLACE kRPL
    SRIGHT kRIT  SRSUME kRES  SSAVE kSAV  SSUSPEND kSPD  SUNDO kUND  SUSPEND kspd  UNDO kund
    MOUSE kmous  RESIZE -
"""
_FUNCTION_KEYS = " ".join(f"F({number}) kf{number}" for number in range(64))
_WORDS = f"{_BEFORE_FUNCTION_KEYS} {_FUNCTION_KEYS} {_AFTER_FUNCTION_KEYS}".split()

KEY_NAMES = {code: f"KEY_{name}" for code, name in enumerate(_WORDS[::2], KEY_MIN)}
KEY_CODES = {name: code for code, name in KEY_NAMES.items()}
KEY_CAPS = {code: cap for code, cap in enumerate(_WORDS[1::2], KEY_MIN) if cap != "-"}
