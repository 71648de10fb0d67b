; NSIS 3. windows_installer.py passes VERSION, APP, ICON, BANNER, INSTALLER and KILOBYTES.
; Wine without its 32-bit half runs only a 64-bit installer, and NSIS for Windows makes only 32-bit ones.
!if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
    Target amd64-unicode
!else
    Target x86-unicode
!endif
SetCompressor /SOLID lzma
RequestExecutionLevel user ; planners seldom have an administrator's rights
ManifestDPIAware true
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh

!define NAME "GA-RRHC Scheduler"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\org.garrhc.scheduler"
!define CLASSES "Software\Classes"
!define PROJECT "Garrhc.Project"

Name "${NAME}"
OutFile "${INSTALLER}"
BrandingText "${NAME} ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${LISTED}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${BANNER}"
!define MUI_WELCOMEPAGE_TITLE "${NAME} ${VERSION}"
!define MUI_WELCOMEPAGE_TEXT "This installs the scheduler for you alone, so it needs no administrator.$\n$\n\
    An earlier version is replaced. Your projects and settings stay as they are."
!define MUI_FINISHPAGE_TITLE "The scheduler is installed"
!define MUI_FINISHPAGE_TEXT "You will find it in the Start menu. A double-click on a project opens it too."
!define MUI_FINISHPAGE_RUN "$INSTDIR\garrhc-gui.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes ${NAME}. Your projects and settings stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "${NAME}"
VIAddVersionKey FileDescription "${NAME} Setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright ""

; A program that runs cannot be opened for writing.
!macro RequireClosed PROGRAM
    ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${PROGRAM}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
            "${NAME} is running. Save your work, close it, and choose Retry." /SD IDCANCEL IDRETRY`
            Abort "Nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

; By name, because a planner may have saved projects in the same folder.
!macro RemoveApp
    !insertmacro RequireClosed garrhc-gui.exe
    !insertmacro RequireClosed garrhc.exe
    RMDir /r "$INSTDIR\_internal"
    RMDir /r "$INSTDIR\licences"
    Delete "$INSTDIR\garrhc.exe"
    Delete "$INSTDIR\garrhc-gui.exe"
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

Section
    ${If} ${FileExists} "$INSTDIR\garrhc-gui.exe"
        !insertmacro RemoveApp ; an earlier version's libraries must not mix with these
    ${ElseIf} ${FileExists} "$INSTDIR\_internal\*.*"
    ${OrIf} ${FileExists} "$INSTDIR\licences\*.*"
        Abort "$INSTDIR holds another program. Choose another folder."
    ${EndIf}
    SetOutPath "$INSTDIR"
    File "${APP}\*.exe" ; first, so that a second try knows the folder for ours
    File /r /x garrhc*.exe "${APP}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    SetOutPath "$PROFILE" ; where the app starts, so that it holds no folder of its own open
    CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "$INSTDIR\garrhc-gui.exe"

    WriteRegStr HKCU "${CLASSES}\.garrhc" "" "${PROJECT}"
    WriteRegStr HKCU "${CLASSES}\${PROJECT}" "" "GA-RRHC project"
    WriteRegStr HKCU "${CLASSES}\${PROJECT}\DefaultIcon" "" "$INSTDIR\garrhc-gui.exe,0"
    WriteRegStr HKCU "${CLASSES}\${PROJECT}\shell\open\command" "" '"$INSTDIR\garrhc-gui.exe" "%1"'
    !insertmacro TellExplorer

    WriteRegStr HKCU "${LISTED}" DisplayName "${NAME}"
    WriteRegStr HKCU "${LISTED}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTED}" DisplayIcon "$INSTDIR\garrhc-gui.exe"
    WriteRegStr HKCU "${LISTED}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${LISTED}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${LISTED}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${LISTED}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${LISTED}" NoModify 1
    WriteRegDWORD HKCU "${LISTED}" NoRepair 1
SectionEnd

Section Uninstall
    !insertmacro RemoveApp
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\${NAME}.lnk"
    ReadRegStr $0 HKCU "${CLASSES}\.garrhc" ""
    ${If} $0 == "${PROJECT}"
        DeleteRegKey HKCU "${CLASSES}\.garrhc"
    ${EndIf}
    DeleteRegKey HKCU "${CLASSES}\${PROJECT}"
    !insertmacro TellExplorer
    DeleteRegKey HKCU "${LISTED}"
SectionEnd
