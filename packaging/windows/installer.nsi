; Bombeio's installer: for one user, with no administrator. packaging/installers.py compiles it and defines
; VERSION, BUNDLE (the folder to install), ICON and INSTALLER (the file to write). QUICK is for trials.

; Debian's NSIS can make a 64-bit installer, which Wine runs without its 32-bit half. NSIS for Windows cannot.
!if /FileExists "${NSISDIR}\Stubs\lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  Target x86-unicode
!endif
!ifdef QUICK
  SetCompressor zlib
!else
  SetCompressor /SOLID lzma
!endif
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define WINDOW "bombeio-window.exe"
!define CONSOLE "bombeio.exe"
!define FILE_TYPE "Bombeio.Plan"
!define CLASSES "Software\Classes"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Bombeio"

Name "Bombeio"
OutFile "${INSTALLER}"
BrandingText "Bombeio ${VERSION}"
; Not $LOCALAPPDATA\Bombeio, which holds the user's settings and autosaves.
InstallDir "$LOCALAPPDATA\Programs\Bombeio"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 "ProductName" "Bombeio"
VIAddVersionKey /LANG=0 "ProductVersion" "${VERSION}"
VIAddVersionKey /LANG=0 "FileVersion" "${VERSION}"
VIAddVersionKey /LANG=0 "FileDescription" "Bombeio"
VIAddVersionKey /LANG=0 "LegalCopyright" ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "side-panel.bmp"
!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_FINISHPAGE_RUN "$INSTDIR\${WINDOW}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(FilesStay)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

; Windows' own language chooses between them, as it does in the program. The first is the fallback.
!insertmacro MUI_LANGUAGE "English"
!insertmacro MUI_LANGUAGE "PortugueseBR"

LangString Welcome ${LANG_ENGLISH} "Bombeio schedules a week of pumping on a pipeline network.$\n$\nVersion ${VERSION} will be installed for you alone, with no need of an administrator. It replaces any other version, and keeps your plans and settings."
LangString Welcome ${LANG_PORTUGUESEBR} "O Bombeio programa uma semana de bombeio em uma malha de dutos.$\n$\nA versão ${VERSION} será instalada só para você, sem precisar de administrador. Ela substitui qualquer outra versão e mantém seus planos e configurações."
LangString FilesStay ${LANG_ENGLISH} "Bombeio will be removed from this computer. Your plans, settings and autosaves will be kept."
LangString FilesStay ${LANG_PORTUGUESEBR} "O Bombeio será removido deste computador. Seus planos, configurações e cópias de recuperação serão mantidos."
LangString StillOpen ${LANG_ENGLISH} "Bombeio is open. Save your work, close it and try again."
LangString StillOpen ${LANG_PORTUGUESEBR} "O Bombeio está aberto. Salve seu trabalho, feche-o e tente novamente."
LangString OldWindows ${LANG_ENGLISH} "Bombeio needs 64-bit Windows 10, version 1809 or later, or Windows 11. On an ARM processor it needs Windows 11."
LangString OldWindows ${LANG_PORTUGUESEBR} "O Bombeio precisa do Windows 10 de 64 bits, versão 1809 ou mais recente, ou do Windows 11. Em processadores ARM, precisa do Windows 11."
LangString Purpose ${LANG_ENGLISH} "Schedule a week of pumping on a pipeline network"
LangString Purpose ${LANG_PORTUGUESEBR} "Programe uma semana de bombeio em uma malha de dutos"

!macro ForEachExtension ACTION
  !insertmacro ${ACTION} ".xlsx"
  !insertmacro ${ACTION} ".xlsm"
  !insertmacro ${ACTION} ".xls"
  !insertmacro ${ACTION} ".ods"
  !insertmacro ${ACTION} ".csv"
!macroend

; Only "Open with": a double click still goes to Excel.
!macro OfferToOpen EXTENSION
  WriteRegStr HKCU "${CLASSES}\${EXTENSION}\OpenWithProgids" "${FILE_TYPE}" ""
!macroend

!macro WithdrawOffer EXTENSION
  DeleteRegValue HKCU "${CLASSES}\${EXTENSION}\OpenWithProgids" "${FILE_TYPE}"
!macroend

; Windows does not let a running program be opened for writing.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(StillOpen)" /SD IDCANCEL IDRETRY`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

; By name, never the whole folder: a user may have saved a plan in it.
!macro RemoveProgram
  !insertmacro WaitUntilClosed "${WINDOW}"
  !insertmacro WaitUntilClosed "${CONSOLE}"
  ${If} ${FileExists} "$INSTDIR\${WINDOW}"
    RMDir /r "$INSTDIR\_internal"
    RMDir /r "$INSTDIR\licences"
    Delete "$INSTDIR\${CONSOLE}"
    Delete "$INSTDIR\${WINDOW}"
  ${EndIf}
!macroend

!macro RefreshExplorer
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
  ; Qt supports Windows 10 from 1809, and before 1703 it cannot even load, for want of icuuc.dll.
  StrCpy $0 17763
  ${If} ${IsNativeARM64}
    StrCpy $0 22000 ; Windows 11, the first to run x86-64 programs there
  ${EndIf}
  ${IfNot} ${AtLeastWin10}
  ${OrIfNot} ${AtLeastBuild} $0
  ${OrIfNot} ${RunningX64}
    MessageBox MB_OK|MB_ICONSTOP "$(OldWindows)" /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  ; Libraries left over from another version would be loaded in place of this one's.
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"

  ; The shortcuts start in $OUTDIR, which a file dialog may then offer.
  StrCpy $OUTDIR "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\Bombeio.lnk" "$INSTDIR\${WINDOW}" "" "" 0 SW_SHOWNORMAL "" "$(Purpose)"
  CreateShortcut "$DESKTOP\Bombeio.lnk" "$INSTDIR\${WINDOW}" "" "" 0 SW_SHOWNORMAL "" "$(Purpose)"

  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "Bombeio"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\${WINDOW},0"
  WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\${WINDOW}" "%1"'
  !insertmacro ForEachExtension OfferToOpen
  !insertmacro RefreshExplorer

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Bombeio"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\${WINDOW},0"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
  ${GetSize} "$INSTDIR" "/S=0K" $0 $1 $2
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "EstimatedSize" $0
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  Delete "$SMPROGRAMS\Bombeio.lnk"
  Delete "$DESKTOP\Bombeio.lnk"
  !insertmacro ForEachExtension WithdrawOffer
  DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
  !insertmacro RefreshExplorer
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
