@echo off
rem Opens .onp files with the ONP Studio in this folder, for this user.
set "key=HKCU\Software\Classes"
reg add "%key%\.onp" /ve /d ONPStudio.Project /f
reg add "%key%\ONPStudio.Project" /ve /d "ONP Studio project" /f
reg add "%key%\ONPStudio.Project\DefaultIcon" /ve /d "%~dp0onp-studio.exe,0" /f
reg add "%key%\ONPStudio.Project\shell\open\command" /ve /d "\"%~dp0onp-studio.exe\" \"%%1\"" /f
