/* Stands in for the UISettings class, which Wine 8 lacks. Qt asks it for the colours of the
   desktop, and opens no native window without it. under_wine.py compiles it. */

#include <windows.h>
#include <winstring.h>

enum { BACKGROUND, FOREGROUND };
typedef struct { BYTE alpha, red, green, blue; } Colour;

static HRESULT WINAPI query_interface(void *self, REFIID wanted, void **found)
{
    *found = self;
    return S_OK;
}

static ULONG WINAPI count_references(void *self) { return 1; }

static HRESULT WINAPI not_implemented(void) { return E_NOTIMPL; }

/* The six methods of IInspectable, which every interface begins with. */
#define INSPECTABLE query_interface, count_references, count_references, \
    not_implemented, not_implemented, not_implemented

static HRESULT WINAPI get_color_value(void *self, int kind, Colour *colour)
{
    const Colour white = {255, 255, 255, 255}, black = {255, 0, 0, 0}, accent = {255, 0, 120, 215};
    *colour = kind == BACKGROUND ? white : kind == FOREGROUND ? black : accent;
    return S_OK;
}

static void *settings_methods[] = {INSPECTABLE, get_color_value, not_implemented, not_implemented};
static void **settings = settings_methods;

static HRESULT WINAPI activate_instance(void *self, void **instance)
{
    *instance = &settings;
    return S_OK;
}

static void *factory_methods[] = {INSPECTABLE, activate_instance};
static void **factory = factory_methods;

__declspec(dllexport) HRESULT WINAPI DllGetActivationFactory(HSTRING name, void **found)
{
    if (wcscmp(WindowsGetStringRawBuffer(name, NULL), L"Windows.UI.ViewManagement.UISettings"))
        return CLASS_E_CLASSNOTAVAILABLE;
    *found = &factory;
    return S_OK;
}
