"""A keyboard and a mouse: the X server makes their events, as it does those of real ones."""

import ctypes
from ctypes import byref, c_char_p, c_int, c_long, c_uint, c_ulong, c_void_p

from PySide6.QtCore import QAbstractNativeEventFilter, Qt
from PySide6.QtGui import QKeySequence, QWindow
from PySide6.QtWidgets import QApplication

LEFT, RIGHT, WHEEL_UP, WHEEL_DOWN = 1, 3, 4, 5
_CLIENT_MESSAGE, _PROPERTY_NOTIFY = 33, 28
_PROPERTY_CHANGES, _FOR_THE_MANAGER = 1 << 22, 1 << 19 | 1 << 20
_MODIFIERS = {
    Qt.KeyboardModifier.ControlModifier: b"Control_L",
    Qt.KeyboardModifier.AltModifier: b"Alt_L",
    Qt.KeyboardModifier.ShiftModifier: b"Shift_L",
}
_X_NAMES = {
    "Del": "Delete", "Ins": "Insert", "PgDown": "Next", "PgUp": "Prior", "Esc": "Escape", "Backspace": "BackSpace",
    "Space": "space",
}  # fmt: skip
_OF_A_PC = {*_X_NAMES, "Tab", "Return", "Home", "End", "Up", "Down", "Left", "Right", *(f"F{n}" for n in range(1, 13))}
_NEVER, _ALWAYS = 1, 1_000_000
"""Milliseconds within which two clicks are a double click. With these the machine's speed has no say in it."""


class _Message(ctypes.Structure):
    """XClientMessageEvent, with the length of any XEvent."""

    _fields_ = (
        ("type", c_int), ("serial", c_ulong), ("sent", c_int), ("display", c_void_p), ("window", c_ulong),
        ("subject", c_ulong), ("format", c_int), ("data", c_long * 17),
    )  # fmt: skip


def _key_name(combination):
    return QKeySequence(combination.key()).toString()


def can_press(sequence):
    """Qt's standard keys include those of other keyboards, such as F16 and Copy."""
    name = _key_name(sequence[0])
    return name in _OF_A_PC or (len(name) == 1 and name.isascii())


class Hands(QAbstractNativeEventFilter):
    def __init__(self):
        super().__init__()
        self.x, self.test = ctypes.CDLL("libX11.so.6"), ctypes.CDLL("libXtst.so.6")
        self.x.XOpenDisplay.restype = c_void_p
        self.x.XKeysymToKeycode.restype = ctypes.c_ubyte
        self.display = c_void_p(self.x.XOpenDisplay(None))
        self.root = c_ulong(self.x.XDefaultRootWindow(self.display))
        self.probe = c_ulong(self.x.XCreateSimpleWindow(self.display, self.root, 0, 0, 1, 1, 0, c_ulong(), c_ulong()))
        self.x.XSelectInput(self.display, self.probe, c_long(_PROPERTY_CHANGES))
        self.mailbox, self.has_mail = QWindow(), False
        self.mark = self._atom(b"SURVEYCALC_WALK")
        QApplication.instance().installNativeEventFilter(self)
        QApplication.setDoubleClickInterval(_NEVER)

    def _atom(self, name):
        return self.x.XInternAtom(self.display, c_char_p(name), False)

    def _send(self, receiver, mask, window, subject):
        message = _Message(type=_CLIENT_MESSAGE, window=window, subject=subject, format=32)
        self.x.XSendEvent(self.display, receiver, False, c_long(mask), byref(message))
        self.x.XFlush(self.display)

    def nativeEventFilter(self, _kind, message):
        header = (c_uint * 3).from_address(int(message))
        is_mark = header[0] & 0x7F == _CLIENT_MESSAGE and header[2] == self.mark
        self.has_mail |= is_mark
        return is_mark, 0

    def _heard_by_qt(self):
        self.has_mail = False
        self._send(c_ulong(self.mailbox.winId()), 0, self.mailbox.winId(), self.mark)
        while not self.has_mail:
            yield
        yield

    def _heard_by_the_manager(self):
        self._send(self.root, _FOR_THE_MANAGER, self.probe.value, self._atom(b"_NET_REQUEST_FRAME_EXTENTS"))
        answer = _Message()
        while not self.x.XCheckTypedWindowEvent(self.display, self.probe, _PROPERTY_NOTIFY, byref(answer)):
            yield
        self.x.XSync(self.display, True)

    def heard(self):
        """Wait until all that was done has arrived. X keeps events in order, so a message sent after them tells."""
        yield from self._heard_by_qt()
        yield from self._heard_by_the_manager()
        yield from self._heard_by_qt()
        QApplication.setDoubleClickInterval(_NEVER)

    def _stroke(self, symbol, held):
        code = self.x.XKeysymToKeycode(self.display, c_ulong(symbol))
        if self.x.XkbKeycodeToKeysym(self.display, code, 0, 0) != symbol:
            held = [*held, b"Shift_L"]
        codes = [self.x.XKeysymToKeycode(self.display, c_ulong(self.x.XStringToKeysym(name))) for name in held]
        codes = [*dict.fromkeys(codes), code]
        for is_down, order in ((True, codes), (False, codes[::-1])):
            for each in order:
                self.test.XTestFakeKeyEvent(self.display, each, is_down, c_ulong())

    def press(self, keys):
        combination = QKeySequence(keys)[0]
        name = _key_name(combination)
        symbol = ord(name.lower()) if len(name) == 1 else self.x.XStringToKeysym(_X_NAMES.get(name, name).encode())
        self._stroke(symbol, [key for flag, key in _MODIFIERS.items() if combination.keyboardModifiers() & flag])
        yield from self.heard()

    def type(self, text):
        """What an American keyboard lacks is pasted."""
        if not (text.isascii() and text.isprintable()):
            yield from self.paste(text)
            return
        for character in text:
            self._stroke(ord(character), [])
        yield from self.heard()

    def paste(self, text):
        QApplication.clipboard().setText(text)
        yield from self.press("Ctrl+V")

    def _move(self, place):
        self.test.XTestFakeMotionEvent(self.display, -1, place.x(), place.y(), c_ulong())

    def _button(self, button, is_down):
        self.test.XTestFakeButtonEvent(self.display, button, is_down, c_ulong())

    def click(self, place, button=LEFT):
        self._move(place)
        self._button(button, True)
        self._button(button, False)
        yield from self.heard()

    def double_click(self, place):
        yield from self.click(place)
        QApplication.setDoubleClickInterval(_ALWAYS)
        yield from self.click(place)

    def drag(self, start, end):
        self._move(start)
        self._button(LEFT, True)
        for place in ((start + end) / 2, end):
            yield from self.heard()
            self._move(place)
        self._button(LEFT, False)
        yield from self.heard()
