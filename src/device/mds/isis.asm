; As much of ISIS as a program needs in order to use the console. 8080 instructions in Zilog's
; spelling; assemble with pasmo.
;
; A program calls 0040, which jumps here, with the function in C and the address of its parameters
; in DE. Each parameter is a word.
;
;  1 CLOSE    file, where to put the status
;  3 READ     file, buffer, count, where to put the count read, where to put the status
;  4 WRITE    file, buffer, count, where to put the status
;  9 EXIT
; 11 RESCAN   file, where to put the status
;
; The files are 0, the console's output, and 1, its input. Any other call is reported to the bench.

MONITOR  equ 0F800h
KEY      equ 0F803h             ; waits for a key, to A
PUT      equ 0F809h             ; prints C
REFUSED  equ 0EFh               ; a port that no card uses
LONGEST  equ 120
CR       equ 13
LF       equ 10
BACK     equ 8
CTRL_X   equ 24
RUBOUT   equ 127

        org 2DB0h

        ld hl,0
        add hl,sp
        ld (caller),hl
        ld sp,stack
        ex de,hl
        ld a,c
        cp 9
        jp z,MONITOR
        cp 4
        jp z,write
        cp 3
        jp z,read
        cp 1
        jp z,close
        cp 11
        jp z,rescan
refuse: ld a,c
        out (REFUSED),a
        jp MONITOR

write:  xor a
        call file
        call buffer
        push hl
        ld hl,(at)
next_out:
        ld a,d
        or e
        jp z,written
        ld a,(hl)
        call print
        inc hl
        dec de
        jp next_out
written:
        pop hl
        jp good

; Gives what is left of the line, and asks for a new one only when nothing is.
read:   ld a,1
        call file
        call buffer
        push hl
        push de
        ld a,(taken)
        ld hl,length
        cp (hl)
        call z,get_line
        pop de
        ld bc,0
next_in:
        ld a,d
        or e
        jp z,given
        ld a,(length)
        ld hl,taken
        cp (hl)
        jp z,given
        ld a,(hl)
        inc (hl)
        ld h,HIGH line
        ld l,a
        ld a,(hl)
        ld hl,(at)
        ld (hl),a
        inc hl
        ld (at),hl
        inc bc
        dec de
        jp next_in
given:  pop hl
        call answer
        jp good

; No file is ever open, but `upm` closes its own after every mistyped command.
close:  call word
        jp good

rescan: ld a,1
        call file
        xor a
        ld (taken),a

good:   ld bc,0
        call answer
        ld hl,(caller)
        ld sp,hl
        ret

; Takes the next parameter, to DE.
word:   ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        ret

; Takes the file, which must be A.
file:   call word
        xor e
        or d
        ret z
        jp refuse

; Takes the buffer, to `at`, and the count, to DE.
buffer: call word
        ex de,hl
        ld (at),hl
        ex de,hl
        jp word

; Puts BC where the next parameter points.
answer: call word
        ld a,c
        ld (de),a
        inc de
        ld a,b
        ld (de),a
        ret

; Reads a line with its echo, and ends it with CR LF. Rubout and backspace take a key back, and
; Ctrl-X the whole line.
get_line:
        ld hl,line
typing: push hl
        call KEY
        pop hl
        and 7Fh
        cp CR
        jp z,typed
        cp RUBOUT
        jp z,rub_out
        cp BACK
        jp z,rub_out
        cp CTRL_X
        jp z,cancel
        ld b,a
        ld a,l
        cp LONGEST
        ld a,b
        call c,keep
        jp typing
rub_out:
        ld a,l
        or a
        jp z,typing
        dec hl
        ld a,(hl)               ; a teletype can only show the key again
        call print
        jp typing
cancel: ld a,'#'
        call print
        call end_line
        jp get_line
typed:  call end_line
        ld a,l
        ld (length),a
        xor a
        ld (taken),a
        ret

end_line:
        ld a,CR
        call keep
        ld a,LF
keep:   ld (hl),a
        inc hl
print:  push hl
        push de
        ld c,a
        call PUT
        pop de
        pop hl
        ret

caller: dw 0
at:     dw 0
taken:  db 0
length: db 2

        ds 2F00h-$
line:   db CR,LF                ; what is left of the line that named the program

stack   equ 3000h
