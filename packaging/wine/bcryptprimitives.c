/* Stands in for bcryptprimitives.dll, which Wine 8 lacks. Libraries written in Rust, such as
   polars, take their random seeds from it. under_wine.py compiles it. */

#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size)
{
    return size <= MAXDWORD && RtlGenRandom(data, (ULONG)size);
}
