; promtool's monitor for the Intellec MDS. 8080 instructions in Zilog's spelling; assemble with
; pasmo.
;
; PTXfrom,to,prom   programs RAM into the chip; on failure prints the RAM address and #
; CTXfrom,to        compares, and prints address, RAM byte and PROM byte for each difference
; TTXfrom,to        copies the chip to RAM
; Dfrom,to          lists memory
; Gaddress          calls a program
; Saddress          after a space, shows each byte in turn, and takes a new value or a space
;
; F in place of the second letter complements the data. X is socket 2. Y and Z are socket 1, and
; make C look at only the upper or the lower four bits. A comma or a space parts parameters, CR
; ends them, and Ctrl-C gives a command up.

UPP_DATA   equ 0F0h
UPP_HIGH   equ 0F1h             ; read: status
UPP_LOW    equ 0F2h
TTY_DATA   equ 0F4h
TTY_STATUS equ 0F5h
CRT_STATUS equ 0F7h
BUSY       equ 1
DONE       equ 2
CTRL_C     equ 3
CR         equ 13
LF         equ 10

        org 0F800h

        jp cold
        jp key                  ; F803: waits for a key, to A
        jp wrong
        jp put_c                ; F809: prints C
        jp wrong
        jp put_c
        jp key_ready            ; F812: A = FF if a key has come, else 00

cold:   in a,(TTY_STATUS)
        and 4                   ; a reset would cut short a character that is being sent
        jp z,cold
        ld hl,set_up
cold_on:
        ld a,(hl)
        out (TTY_STATUS),a
        out (CRT_STATUS),a
        inc hl
        cp 25h
        jp nz,cold_on

warm:   ld hl,0F800h            ; the stack goes at the top of the highest RAM
lower:  ld sp,hl
        dec hl
        ld a,(hl)
        cpl
        ld (hl),a
        cp (hl)
        cpl
        ld (hl),a
        jp z,prompt
        ld de,-07FFh
        add hl,de
        jp lower

prompt: call new_line
        ld a,'.'
        call put
        ld hl,warm
        push hl
        call echo
        cp CR
        ret z
        cp 'P'
        jp z,program
        cp 'C'
        jp z,compare
        cp 'T'
        jp z,transfer
        cp 'D'
        jp z,list
        cp 'G'
        jp z,go
        cp 'S'
        jp z,substitute
wrong:  ld a,'#'
        call put
        jp warm

go:     call last_number
        call new_line
        jp (hl)

substitute:
        call number
        ex de,hl
        dec de
shown:  cp CR
        ret z
        call parted
        inc de
        ld a,(de)
        call hex_byte
        ld a,'-'
        call put
        call echo
        call value
        jp nc,shown
        ld hl,0
        call digit
        cp CR
        call nz,parted
        ex de,hl
        ld (hl),e
        ex de,hl
        jp shown

list:   call span
row:    call new_line
        call hex_word
cell:   ld a,(hl)
        call spaced_byte
        call step
        jp nc,listed
        ld a,l
        and 0Fh
        jp nz,cell
        jp row
listed: call new_line
        xor a
        jp put

; In the three PROM commands HL walks to DE through RAM. BC is the PROM address with the socket's
; bits on top, and the mask that complements the data lies on the stack.

program:
        call prom_letters
        push af
        call more_number
        push hl
        call more_number
        push hl
        call last_number
        ld a,h
        and 0Fh
        or b
        ld b,a
        ld c,l
        pop de
        pop hl
        call new_line
burn:   call select
        pop af
        push af
        xor (hl)
        out (UPP_DATA),a
        call finished
        jp z,burnt
        call hex_word
        jp wrong
burnt:  inc bc
        call step
        jp c,burn
        pop af
        ret

compare:
        call prom_letters
        push af
        call span
check:  pop af
        push af
        call fetch
        xor (hl)
        jp z,same
        push af
        ld a,b
        cp 20h
        jp nc,one_nibble
        pop af
differs:
        xor a                   ; the PROM's byte is shown as it is
        call fetch
        push af
        call new_line
        call hex_word
        ld a,(hl)
        call spaced_byte
        pop af
        call spaced_byte
same:   inc bc
        call step
        jp c,check
        pop af
        ret

; In socket 1, only the bits that the letter chose count. The bits that differ are on the stack.
one_nibble:
        cp 30h
        jp nc,upper
        pop af
        and 0Fh
        jp nibbled
upper:  pop af
        and 0F0h
nibbled:
        jp nz,differs
        jp same

transfer:
        call prom_letters
        push af
        call span
copy:   pop af
        push af
        call fetch
        ld (hl),a
        inc bc
        call step
        jp c,copy
        pop af
        ret

; Reads T or F, then the socket. A = the mask, BC = the socket's first address.
prom_letters:
        in a,(UPP_HIGH)
        or a
        jp z,wrong              ; no programmer
        call echo
        ld e,0
        cp 'T'
        jp z,socket
        dec e
        cp 'F'
        jp nz,wrong
socket: call echo
        ld bc,0
        sub 'X'
        jp z,lettered
        ld b,30h
        dec a
        jp z,lettered
        ld b,20h
        dec a
        jp nz,wrong
lettered:
        ld a,e
        ret

select: ld a,b
        out (UPP_HIGH),a
        ld a,c
        out (UPP_LOW),a
        ret

; Waits for the programmer. Z if it did its work.
finished:
        in a,(UPP_HIGH)
        rrca
        jp c,finished
        rlca
        and 0FFh-BUSY
        cp DONE
        ret

; A = the PROM's byte at BC, through the mask in A.
fetch:  push de
        ld e,a
        call select
        in a,(UPP_DATA)
        xor e
        ld e,a
        call finished
        jp nz,wrong
        ld a,e
        pop de
        ret

; Moves HL on, with carry if it had not yet reached DE.
step:   ld a,l
        sub e
        ld a,h
        sbc a,d
        inc hl
        ret

; Reads two parameters, to HL and DE.
span:   call more_number
        ex de,hl
        call last_number
        ex de,hl
        ret

more_number:
        call number
parted: cp ','
        ret z
        cp ' '
        ret z
        jp wrong

last_number:
        call number
        cp CR
        ret z
        jp wrong

; Reads one hex digit or more, the last four to HL. A = the key that ended them.
number: ld hl,0
        call echo
        call value
        jp nc,wrong
digit:  add hl,hl
        add hl,hl
        add hl,hl
        add hl,hl
        or l
        ld l,a
        call echo
        call value
        jp c,digit
        ret

; Carry and its value if A is a hex digit; else A is kept.
value:  cp '0'
        ccf
        ret nc
        cp '9'+1
        jp c,is_digit
        cp 'A'
        ccf
        ret nc
        cp 'F'+1
        ret nc
        add a,9
is_digit:
        and 0Fh
        scf
        ret

hex_word:
        ld a,h
        call hex_byte
        ld a,l
        jp hex_byte

spaced_byte:
        push af
        ld a,' '
        call put
        pop af
hex_byte:
        push af
        rrca
        rrca
        rrca
        rrca
        call hex_digit
        pop af
hex_digit:
        and 0Fh
        cp 10
        jp c,numeral
        add a,'A'-'0'-10
numeral:
        add a,'0'
        jp put

new_line:
        ld a,CR
        call put
        ld a,LF
        jp put

; Waits for a key, and prints it in upper case.
echo:   call key
        cp CTRL_C
        jp z,wrong
        cp 'a'
        jp c,put
        cp 'z'+1
        jp nc,put
        sub 'a'-'A'
        jp put

put_c:  ld a,c
put:    push af
put_wait:
        in a,(TTY_STATUS)
        rrca
        jp nc,put_wait
        pop af
        out (TTY_DATA),a
        ret

key:    call key_ready
        jp z,key
        in a,(TTY_DATA)
        and 7Fh
        ret

key_ready:
        in a,(TTY_STATUS)
        and 2
        ret z
        or 0FFh
        ret

; Three zeros and a reset bring an 8251 to a known state; then its mode, and "run".
set_up: db 0,0,0,40h,0CEh,25h
