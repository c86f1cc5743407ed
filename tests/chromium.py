"""The browser for the tests, and its options. Run as a script, it prints the path, or exits with 1."""

import os
import shutil
import sys

CANDIDATES = (
    *("chromium", "chromium-browser", "google-chrome", "chrome"),
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)
DISABLED_FEATURES = (
    # Chromium prepares the pop-ups of its address bar for each new window, which takes two seconds of processor time.
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup"),
    # This list replaces Playwright's, so it repeats it. These keep Chromium predictable, and off the network.
    *("AimEnabled", "AvoidCorsURLLoaderRestartOnRedirect", "AvoidUnnecessaryBeforeUnloadCheckSync"),
    *("DestroyProfileOnBrowserClose", "HttpsFirstBalancedModeAutoEnable", "HttpsUpgrades", "LensOverlay"),
    *("MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints", "PaintHolding", "PreconnectToSearch"),
    *("SuppressFullscreenFromUnfocusedView", "TcpPortRandomizationWin", "ThirdPartyStoragePartitioning"),
)
CHROMIUM_ARGUMENTS = ["--disable-quic", f"--disable-features={','.join(DISABLED_FEATURES)}"]


def find_chromium():
    """Return the path of the browser that CHROMIUM names, or else of the first one installed, or None."""
    for candidate in (os.environ.get("CHROMIUM", ""), *CANDIDATES):
        if path := shutil.which(candidate):
            return path
    return None


if __name__ == "__main__":
    chromium = find_chromium()
    if not chromium:
        sys.exit(1)
    print(chromium)
