; Inno Setup 6. build_app.py passes Version and AppFolder.
[Setup]
AppId=org.garrhc.scheduler
AppName=GA-RRHC Scheduler
AppVersion={#Version}
DefaultDirName={autopf}\GA-RRHC Scheduler
DisableProgramGroupPage=yes
; Planners seldom have an administrator's rights.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
UninstallDisplayIcon={app}\garrhc-gui.exe
SolidCompression=yes
WizardStyle=modern

[InstallDelete]
; An older version's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#AppFolder}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\GA-RRHC Scheduler"; Filename: "{app}\garrhc-gui.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.garrhc"; ValueType: string; ValueData: "Garrhc.Project"; Flags: uninsdeletevalue uninsdeletekeyifempty
Root: HKA; Subkey: "Software\Classes\Garrhc.Project"; ValueType: string; ValueData: "GA-RRHC project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Garrhc.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\garrhc-gui.exe,0"
Root: HKA; Subkey: "Software\Classes\Garrhc.Project\shell\open\command"; ValueType: string; ValueData: """{app}\garrhc-gui.exe"" ""%1"""

[Run]
Filename: "{app}\garrhc-gui.exe"; Description: "Start GA-RRHC Scheduler"; Flags: nowait postinstall skipifsilent
